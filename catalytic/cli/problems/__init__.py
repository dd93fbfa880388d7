"""Each module here has LOADERS: for each problem, a function from its arguments to a job."""
