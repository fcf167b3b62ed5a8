format: jb-book
root: book/front/introduction
parts:
  - caption: Before you start
    chapters:
      - file: book/front/welcome
  - caption: "Part I: the core course"
    chapters:
      - file: book/03-growth
        sections: [{file: exercises/03-growth, title: Exercises}]
      - file: book/04-mortality
        sections: [{file: exercises/04-mortality, title: Exercises}]
  - caption: Appendices
    chapters:
      - file: book/appendices/datasets
      - file: book/appendices/differences
      - file: book/appendices/references
  - caption: Worked solutions
    chapters:
      - glob: solutions/*
