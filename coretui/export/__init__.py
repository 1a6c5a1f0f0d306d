"""Every writer, behind one guard that knows all of a request's inputs."""
