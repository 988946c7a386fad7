"""Money, calendar, the law and plans. Pure: no Django, no clock, no I/O after loading."""
