// Ask for a search
// Edit the values and run it while `mac-neo serve` runs. Then watch it with "List the requests".
CREATE (request:MacRequest {
  name: 'dinner',
  dataset: 'demo',
  query: ['Ada Moreno'],
  k: 3,
  t: 900,
  weights: ['rating=0.2:0.5', 'activity']
})
RETURN request
