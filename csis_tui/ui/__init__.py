"""The full-screen app. See docs/architecture.md."""
