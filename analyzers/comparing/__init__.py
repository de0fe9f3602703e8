"""What only queries need. Nothing here shapes the index, so changing it needs no rebuild."""
