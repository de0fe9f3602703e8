"""Files uploaded to a server, which are reconciled in other processes while it goes on answering."""
