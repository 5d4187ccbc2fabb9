"""The methods that Sage matrices already have, made right over every ring or refused."""
