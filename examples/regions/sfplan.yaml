# A sample project: twelve regions from five templates, held to three rules. Its people and groups are the simulator's.
version: 1
project: regions
vars:
  regions:
    Africa: { label: Africa, floor: 10000, group: Sales_Ops }
    ANZ: { label: Australia and NZ, floor: 20000, group: Sales_Ops }
    Benelux: { label: Benelux, floor: 30000, group: Finance }
    Canada: { label: Canada, floor: 40000, group: Sales_Ops }
    DACH: { label: DACH, floor: 50000, group: Finance }
    Iberia: { label: Iberia, floor: 25000, group: Finance }
    India: { label: India, floor: 15000, group: Sales_Ops }
    Japan: { label: Japan, floor: 45000, group: Sales_Ops }
    LATAM: { label: Latin America, floor: 15000, group: Sales_Ops }
    Nordics: { label: Nordics, floor: 35000, group: Finance }
    UKI: { label: UK and Ireland, floor: 50000, group: Finance }
    US: { label: United States, floor: 100000, group: Sales_Ops }
rules:
  - { name: described, kinds: [Report, Dashboard], require: [description] }
  - name: not-for-everyone
    forbid: ["shares[*].organization"]
    message: Share with a group or a role.
  - name: short-labels
    severity: warning
    schema: { properties: { label: { maxLength: 32 } } }
environments:
  local:
    simulator: true
  pilot:
    simulator: true
    vars:
      regions:
        Nordics: { label: Nordics, floor: 1000, group: Finance }
