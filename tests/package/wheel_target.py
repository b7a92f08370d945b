"""A wheel must generate code. The tests alone would pass on the portable engine too, at a fraction of the speed."""

import platform

import spfft_jit

plan = spfft_jit.Plan(1024)
print(plan)
assert plan([1j] * 1024)[0] == 1024j
assert ("isa=neon" if platform.machine().lower() in ("arm64", "aarch64") else "isa=avx") in plan.description
