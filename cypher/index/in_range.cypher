// The users in range, a list for each page of a leaf that all the query users reach.
// A source that reaches the whole leaf is not listed, and with none listed the costs stay unread. Any other
// reaches a user directly, or by a way: a border, and the cost that is left on arriving there.
UNWIND $tests AS test
MATCH (page:MacIndexPart {key: test.key})
WITH page.users AS users, test.width AS width, test.sources AS sources,
     CASE WHEN size(test.sources) > 0 THEN page.costs END AS costs
RETURN collect(CASE WHEN size(sources) = 0 THEN users ELSE [
  i IN range(0, size(users) - 1)
  WHERE all(source IN sources WHERE
    any(way IN source.ways WHERE costs[i * width + way[0]] <= way[1]) OR users[i] IN source.direct)
  | users[i]
] END)
