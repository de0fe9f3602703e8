"""Letters, sounds and slips: how one word is written in many ways."""
