"""What the fund holds on a person: handing it out, and erasing it when its time is over."""
