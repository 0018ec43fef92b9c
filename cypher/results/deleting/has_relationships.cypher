// Whether any relationship still leaves a result's parts.
RETURN EXISTS { MATCH (part:MacResultPart)-->() WHERE part.owner IN $owners }
