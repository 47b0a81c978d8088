- &database
  name: database
  country: no
  version: 16.10
  public: false
  replicas: 2
  cpu: 1.5
  reviewed: 2024-05-17
- <<: *database
  name: archive
  replicas: 1
- name: storefront
  country: se
  version: 3.2
  public: yes
  replicas: 3
  cpu: 0.25
  reviewed: 2024-06-03
  needs: [database, archive]
  ports:
    - { number: 443, encrypted: true }
    - { number: 8080, encrypted: false }
