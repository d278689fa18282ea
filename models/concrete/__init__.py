"""Reinforced concrete sections: grades, required steel, shear, crack width and bars."""
