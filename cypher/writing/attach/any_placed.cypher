// Whether the team has placed any user.
RETURN EXISTS { (:<user_label>)-[:<at_type>]-(:<junction_label>) }
