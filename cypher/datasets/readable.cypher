// An expression: `value`, or its number if it is a date that Python cannot hold, as "never" often is.
CASE WHEN value IS :: DATE NOT NULL THEN CASE WHEN 1 <= value.year <= 9999 THEN value ELSE <number> END
     WHEN value IS :: ZONED DATETIME NOT NULL OR value IS :: LOCAL DATETIME NOT NULL
       THEN CASE WHEN 1 < value.year < 9999 THEN value ELSE <number> END
     ELSE value END
