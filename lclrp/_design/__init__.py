"""One set of depots for many days. docs/design.md describes the stages and the proof."""
