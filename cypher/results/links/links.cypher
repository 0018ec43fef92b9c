// Each part of a result that can link to users, with its links: type, user id, link id, and whether
// the user belongs to the dataset's present generation.
MATCH (part:MacResultPart {owner: $owner})
WHERE part.part = 0 OR part:MacCommunity|MacGroup|MacClass|MacModel
RETURN part.part AS part, id(part) AS node,
       [(part)-[link:MAC_QUERY|MAC_AROUND|MAC_MEMBER|MAC_CANDIDATE|MAC_HAS|MAC_USER]->(u:!MacResultPart)
        | [type(link), toStringOrNull(u.<user_id>), id(link), <user u>]] AS links
