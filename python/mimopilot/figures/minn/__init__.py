"""The figures of the two papers by Minn and Al-Dhahir, which share one system."""
