"""Files uploaded to a server: kept in the workspace, and reconciled in other processes while it goes on answering."""
