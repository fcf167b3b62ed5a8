# Builds the site and publishes it on GitHub Pages, whenever the main branch changes.
name: Publish the course

on:
  push:
    branches: [main, master]
  workflow_dispatch:

concurrency:
  group: pages

jobs:
  build:
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.13"
      - name: Install the library that the course carries
        run: python -m pip install ".[book]"
      - name: Bring the student copies up to date
        run: |
          if [ -d solutions ]; then fishlab release; fi
      - name: Build the site
        # To keep solutions, answers and hints off the site, add --no-solutions to this line.
        run: fishlab book
      - name: Save the student copies, which Colab and Binder open
        continue-on-error: true
        run: |
          git add --all
          git diff --cached --quiet && exit 0
          git -c user.name=fishlab -c user.email= commit -m "Update the student copies"
          git push
      - uses: actions/upload-pages-artifact@v3
        with:
          path: _site

  deploy:
    needs: build
    runs-on: ubuntu-latest
    permissions:
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.deployment.outputs.page_url }}
    steps:
      - id: deployment
        uses: actions/deploy-pages@v4
