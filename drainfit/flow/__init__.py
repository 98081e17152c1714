"""The drainage equations, as pure functions on numbers or arrays, in metres and days."""
