"""What scripts/pin-release runs, with a release's own code, to record that release for later tests."""
