// mac-neo: ask for a search (`mac-neo serve` must be running)
// Edit the values and run it. Then watch it with the favourite "requests and their answers".
CREATE (request:MacRequest {
  name: 'dinner',
  dataset: 'demo',
  query: ['Ada Moreno'],
  k: 3,
  t: 900,
  weights: ['rating=0.2:0.5', 'activity']
})
RETURN request
