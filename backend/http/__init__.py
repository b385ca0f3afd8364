"""What every route shares: authentication, request limits, errors, metrics and the API description."""
