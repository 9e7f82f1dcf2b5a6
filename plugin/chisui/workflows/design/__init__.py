"""`chisui design`: from the check of a job to a revised drawing and job."""
