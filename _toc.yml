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
        sections: [{file: exercises/03-growth, title: Exercises}]
      - file: book/04-mortality
        sections: [{file: exercises/04-mortality, title: Exercises}]
      - file: book/05-tagging
        sections: [{file: exercises/05-tagging, title: Exercises}]
      - file: book/06-selectivity
        sections: [{file: exercises/06-selectivity, title: Exercises}]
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
  - caption: Appendices
    chapters:
      - file: book/appendices/your-own-data
      - file: book/appendices/datasets
      - file: book/appendices/differences
      - file: book/appendices/references
  - caption: Worked solutions
    chapters:
      - glob: solutions/*
