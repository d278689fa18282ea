from hypothesis import Phase, settings

# No shrinking: an example may be a whole analysis, and one failure would take many minutes.
settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    max_examples=25,
    database=None,
    phases=[Phase.explicit, Phase.generate],
)
settings.load_profile("seeded")
