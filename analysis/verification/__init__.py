"""Evidence that a program restores every tape. docs/verify.md is the manual."""
