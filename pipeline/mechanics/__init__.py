"""Pure equations, in kip, inch and radian. docs/methods.md names the sources and symbols."""
