"""From the named channels of a file to each test's record of load and deformation."""
