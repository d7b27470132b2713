"""Questions about families: parameter ranges, optimal members, and the atlas."""
