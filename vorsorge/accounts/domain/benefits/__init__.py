"""What a member is entitled to at a point of the walk, and the bookings that all cases share."""
