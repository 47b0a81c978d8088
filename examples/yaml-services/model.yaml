classes:
  Service:
    id: name
    properties:
      name: String
      country: String
      version: String
      public: Boolean
      replicas: Integer
      cpu: Decimal(4,2)
      reviewed: Date
      needs: Set(Service)
      ports: Sequence(Port)
  Port:
    properties:
      number: Integer
      encrypted: Boolean
