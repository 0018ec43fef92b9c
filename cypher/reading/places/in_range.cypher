// The users in range, a list for each page of a leaf that all the query users reach.
// A source that reaches the whole leaf is not listed, and with none listed the costs stay unread. Each other keeps
// those whom it reaches directly, or from one of its borders with the cost that is left on arriving there.
UNWIND $tests AS test
MATCH (page:MacIndexPart {key: test.key})
WITH page.users AS users, test.width AS width, test.sources AS sources,
     CASE WHEN size(test.sources) > 0 THEN page.costs END AS costs
RETURN collect(CASE WHEN size(sources) = 0 THEN users ELSE [
  i IN reduce(kept = range(0, size(users) - 1), source IN sources | [
    i IN kept
    WHERE any(way IN range(0, size(source.borders) - 1) WHERE costs[i * width + source.borders[way]] <= source.left[way])
       OR users[i] IN source.direct
  ])
  | users[i]
] END)
