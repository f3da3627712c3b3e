"""What a component author uses: the base class, its fields, bundles and fluids."""
