steps:
  - clean:
      '*': [trim]
