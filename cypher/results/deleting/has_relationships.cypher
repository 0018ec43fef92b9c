// Whether any relationship still leaves a result's parts.
RETURN EXISTS { (:MacResultPart {owner: $owner})-->() }
