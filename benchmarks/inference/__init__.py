"""The accuracy of `nwbstim infer` on seeded random traces."""
