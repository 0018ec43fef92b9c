"""From tables of users, friendships and check-ins to people with places."""
