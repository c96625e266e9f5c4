// Families and links are picked by their names.
#pragma once

// The low 15 bits of Java's String.hashCode, as LossSource sends them. Two names with one code
// would be two equal cases of a switch, which does not compile.
__device__ constexpr int named(const char* name, int hash = 0) {
  return *name == 0 ? hash : named(name + 1, (31 * hash + *name) & 0x7fff);
}
