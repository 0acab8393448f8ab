packages:
  - packages/*
  - examples
  - scripts

# The root manifest names each package as `file:dist/NAME` for installs from git.
# In the checkout, the same names link to the sources. `pnpm sync` writes this list.
overrides:
  "@peac/cli": workspace:^
  "@peac/conformance": workspace:^
  "@peac/crypto": workspace:^
  "@peac/kernel": workspace:^
  "@peac/protocol": workspace:^
  "@peac/schema": workspace:^
