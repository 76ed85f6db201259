"""From a request to steps: finding inputs, planning, and what runs before and after."""
