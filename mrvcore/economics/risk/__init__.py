"""How a chosen survey might turn out, given sampling error and uncertain inputs."""
