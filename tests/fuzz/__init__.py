"""The sanitizer build of the kernels, and its inputs."""
