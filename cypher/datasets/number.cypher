// An expression: `value` as a number, or null. Dates count in days since 1970, and durations in days.
CASE WHEN value IS :: INTEGER | FLOAT THEN value
     WHEN value IS :: BOOLEAN THEN toInteger(value)
     WHEN value IS :: DATE THEN duration.inDays(date('1970-01-01'), value).days
     WHEN value IS :: ZONED DATETIME THEN (value.epochSeconds + value.nanosecond / 1e9) / 86400
     WHEN value IS :: LOCAL DATETIME
       THEN (duration.inSeconds(localdatetime('1970-01-01T00:00'), value).seconds + value.nanosecond / 1e9) / 86400
     WHEN value IS :: DURATION
       THEN value.months * 30.436875 + value.days + (value.seconds + value.nanosecondsOfSecond / 1e9) / 86400
END
