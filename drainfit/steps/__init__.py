"""The workflow's jobs, which join the stages to the files. Each is a module with `run(job)`."""
