"""Tables, present values and tariffs on numpy arrays. Pure: no Django, no clock."""
