"""What can be measured on a ring, averaged over independent samples."""
