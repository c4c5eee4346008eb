# The record for the NDX catalog. src, pip and maintainers (GitHub names) stay empty until the
# extension has a public repository and a release.
name: ndx-stimulus-components
version: 0.2.0
src: ""
pip: ""
license: BSD-3-Clause
maintainers: []
