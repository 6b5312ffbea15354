format: jb-book
root: book/index
parts:
  - caption: The paper
    chapters:
      - file: book/paper
      - file: notebooks/01_background
      - file: notebooks/02_method
      - file: notebooks/03_theorem
      - file: notebooks/04_simulations
      - file: notebooks/05_experiment
      - file: notebooks/06_higher_dimensions
      - file: book/claims
  - caption: Past the paper
    chapters:
      - file: notebooks/07_beyond_the_paper
      - file: notebooks/08_real_recordings
      - file: notebooks/09_your_recording
      - file: notebooks/10_speed_and_angle
  - caption: Manual
    chapters:
      - file: book/rerunning
      - file: book/formats
      - file: book/api
      - file: book/score
      - file: book/performance
      - file: book/design
      - file: book/references
