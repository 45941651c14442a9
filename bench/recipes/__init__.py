"""The two ends of a campaign: its rules, a shared setting, the recommendation and when to stop."""
