format: jb-book
root: book/front/introduction
parts:
  - caption: Before you start
    chapters:
      - file: book/front/welcome
      - file: book/companions/python-from-excel
  - caption: The core course
    chapters:
      - file: book/01-stocks
        sections: [{file: exercises/01-stocks, title: Exercises}]
      - file: book/02-maths
        sections: [{file: exercises/02-maths, title: Exercises}]
      - file: book/03-growth
        sections:
          - {file: exercises/03-growth, title: Exercises}
          - file: book/companions/intervals
      - file: book/04-mortality
        sections: [{file: exercises/04-mortality, title: Exercises}]
      - file: book/05-tagging
        sections: [{file: exercises/05-tagging, title: Exercises}]
      - file: book/06-selectivity
        sections:
          - {file: exercises/06-selectivity, title: Exercises}
          - file: book/companions/selectivity-from-counts
      - file: book/07-yield-per-recruit
        sections: [{file: exercises/07-yield-per-recruit, title: Exercises}]
      - file: book/08-surplus-production
        sections: [{file: exercises/08-surplus-production, title: Exercises}]
      - file: book/09-recruitment
        sections: [{file: exercises/09-recruitment, title: Exercises}]
      - file: book/10-biomass-dynamics
        sections: [{file: exercises/10-biomass-dynamics, title: Exercises}]
      - file: book/11-cohort-analysis
        sections: [{file: exercises/11-cohort-analysis, title: Exercises}]
      - file: book/12-reference-points
        sections: [{file: exercises/12-reference-points, title: Exercises}]
  - caption: Going further
    chapters:
      - file: book/13-catch-curves
        sections:
          - {file: exercises/13-catch-curves, title: Exercises}
          - file: book/companions/age-composition
      - file: book/14-growth-in-depth
        sections:
          - {file: exercises/14-growth-in-depth, title: Exercises}
          - file: book/companions/fitting-lines
          - file: book/companions/growth-by-hand
      - file: book/15-tagging-seasons
        sections:
          - {file: exercises/15-tagging-seasons, title: Exercises}
          - file: book/companions/tagging-one-season
          - file: book/companions/tagging-through-the-year
          - file: book/companions/tagging-times
      - file: book/16-depletion
        sections:
          - {file: exercises/16-depletion, title: Exercises}
          - file: book/companions/counting-from-the-catch
      - file: book/17-catch-rates
        sections:
          - {file: exercises/17-catch-rates, title: Exercises}
          - file: book/companions/mortality-from-effort
      - file: book/18-mixed-stocks
        sections:
          - {file: exercises/18-mixed-stocks, title: Exercises}
          - file: book/companions/classic-yield
          - file: book/companions/classic-recruitment
          - file: book/companions/classic-production
      - file: book/19-delay-difference
        sections:
          - {file: exercises/19-delay-difference, title: Exercises}
          - file: book/companions/delay-difference-family
          - file: book/companions/stock-reduction
      - file: book/20-catch-at-age
        sections: [{file: exercises/20-catch-at-age, title: Exercises}]
      - file: book/21-manage-a-fishery
        sections: [{file: exercises/21-manage-a-fishery, title: Exercises}]
  - caption: Appendices
    chapters:
      - file: book/appendices/glossary
      - file: book/appendices/method-finder
      - file: book/appendices/your-own-data
      - file: book/appendices/datasets
      - file: book/appendices/library
      - file: book/appendices/differences
      - file: book/appendices/references
  - caption: Worked solutions
    chapters:
      - glob: solutions/*
