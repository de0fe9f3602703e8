"""The HTTP service: the server, what every request passes through, and the routes."""
