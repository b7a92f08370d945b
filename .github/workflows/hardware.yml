# This workflow passes actionlint, but has not been run. What it does is in ./run.
name: hardware

on:
  workflow_dispatch:
  pull_request:
  push:
    branches: [main]

permissions:
  contents: read

jobs:
  figures:
    name: ${{ matrix.name }}
    strategy:
      fail-fast: false
      matrix:
        include:
          # Debian has arm64 packages in its own archive, which the NEON tests on x86-64 need.
          - {name: linux-x86_64, runner: ubuntu-24.04, container: "debian:12"}
          - {name: linux-arm64, runner: ubuntu-24.04-arm, container: "debian:12"}
          - {name: macos-arm64, runner: macos-15, container: ""}
    runs-on: ${{ matrix.runner }}
    container: ${{ matrix.container }}
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - run: ./run test
      - run: ./run figures
        if: ${{ !cancelled() }}
      - uses: actions/upload-artifact@v4
        if: ${{ !cancelled() }}
        with:
          name: figures-${{ matrix.name }}
          path: build/figures

  msvc:
    runs-on: windows-2022
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - uses: ilammy/msvc-dev-cmd@v1
      - run: ./run test
        shell: bash
      - uses: actions/upload-artifact@v4
        if: ${{ !cancelled() }}
        with:
          name: tests-msvc
          path: build/native/Testing/Temporary/LastTest.log
