"""Cases with known answers, shared by the tests and by docs/verification.md. Not part of the distribution."""
