"""Taking in the circuits that users wrote themselves: oracles, and stages of a search.

A bare circuit does not say which qubits are its inputs, or which function it marks.
`circuit_oracles.read_oracle` finds out by trying *layouts*, which assign a role to each qubit.

| Job | File |
|---|---|
| The first layout, from the arguments and the names of the registers | `layouts` |
| Simulate the circuit in one layout, and read its function | `layout_trial`, `sign_choice` |
| Propose other layouts | `guide`, `scratch` |
| Allow for two common mistakes | `rounded_angles`, `whole_search` |
| Fit a user's `init=`, `prepare=` and `amplify=` to the oracle's qubits | `start`, `own_stages` |
"""
