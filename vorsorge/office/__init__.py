"""What users may do, without HTTP. Every service takes the acting user and checks the role."""
