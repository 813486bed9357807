"""What cells mean, once their columns have roles: codes, statuses, decimal marks and the order of dates."""
