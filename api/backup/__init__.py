"""One file with everything that a database holds, which either engine can take back."""
