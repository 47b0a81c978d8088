-- Person inv: age >= 18
SELECT p1."id"
FROM "person" AS p1
WHERE p1."age" < 18;

-- Person check: height > 0
SELECT p1."id"
FROM "person" AS p1
WHERE p1."height" <= 0;

-- Person inv: height > 0
SELECT p1."id", CASE WHEN p1."height" IS NULL THEN 1 ELSE 0 END
FROM "person" AS p1
WHERE (p1."height" > 0) IS NOT TRUE;

-- Person inv: height <> null implies height > age
SELECT p1."id"
FROM "person" AS p1
WHERE p1."height" IS NOT NULL AND (p1."height" > p1."age") IS NOT TRUE;

-- Person inv: Set{1, 2, 3}->includes(age)
SELECT p1."id"
FROM "person" AS p1
WHERE p1."age" NOT IN (1, 2, 3);

-- Person inv: boss <> null implies boss.pay >= pay
SELECT p1."id", CASE WHEN p2."pay" IS NULL AND p1."boss_id" IS NOT NULL AND (CAST(p2."pay" AS DECIMAL(10, 2)) >= CAST(p1."pay" AS DECIMAL(10, 2))) IS NOT TRUE THEN 1 ELSE 0 END
FROM "person" AS p1
LEFT JOIN "person" AS p2 ON p2."id" = p1."boss_id"
WHERE p1."boss_id" IS NOT NULL AND (CAST(p2."pay" AS DECIMAL(10, 2)) >= CAST(p1."pay" AS DECIMAL(10, 2))) IS NOT TRUE;

-- Person unique: team, name
SELECT p1."id", p1."team_id", (CAST(p1."name" AS VARCHAR) COLLATE "C")
FROM "person" AS p1
JOIN (SELECT p2."team_id" AS "key1", (CAST(p2."name" AS VARCHAR) COLLATE "C") AS "key2", COUNT(*) AS size FROM "person" AS p2 WHERE p2."team_id" IS NOT NULL AND (CAST(p2."name" AS VARCHAR) COLLATE "C") IS NOT NULL GROUP BY 1, 2 HAVING COUNT(*) > 1) AS r1 ON p1."team_id" = r1."key1" AND (CAST(p1."name" AS VARCHAR) COLLATE "C") = r1."key2"
WHERE p1."team_id" IS NOT NULL AND (CAST(p1."name" AS VARCHAR) COLLATE "C") IS NOT NULL;

-- Person inv: boss->closure(boss)->excludes(self)
SELECT p1."id"
FROM "person" AS p1
WHERE p1."id" IN (WITH RECURSIVE "ocl_r3" ("node1") AS (SELECT p6."id" FROM "person" AS p6 WHERE p1."boss_id" IS NOT NULL AND p6."id" = p1."boss_id" UNION SELECT p8."id" FROM "ocl_r3" AS r4 LEFT JOIN "person" AS p7 ON p7."id" = r4."node1" JOIN "person" AS p8 ON p8."id" = p7."boss_id") SELECT "node1" FROM "ocl_r3");

-- Team inv: members->notEmpty()
SELECT t1."id"
FROM "team" AS t1
WHERE NOT EXISTS (SELECT 1 FROM "person" AS p1 WHERE p1."team_id" = t1."id");

-- Team inv: members->forAll(age >= 18)
SELECT t1."id"
FROM "team" AS t1
WHERE EXISTS (SELECT 1 FROM "person" AS p1 WHERE p1."team_id" = t1."id" AND p1."age" < 18);

-- Team inv: members.pay->sum() <= budget
SELECT t1."id"
FROM "team" AS t1
LEFT JOIN (SELECT p3."team_id" AS "key1", SUM(CAST(p3."pay" AS DECIMAL(10, 2))) AS value FROM "person" AS p3 GROUP BY 1) AS g1 ON g1."key1" = t1."id"
WHERE COALESCE(g1."value", 0) > CAST(t1."budget" AS DECIMAL(10, 2));

-- Team inv: members->forAll(a, b | a <> b implies a.name <> b.name)
SELECT t1."id"
FROM "team" AS t1
LEFT JOIN (SELECT DISTINCT "key1", 1 AS value FROM (SELECT p3."team_id" AS "key1", (CAST(p3."name" AS VARCHAR) COLLATE "C") AS "part1" FROM "person" AS p3 GROUP BY 1, 2 HAVING COUNT(*) > 1) AS repeated) AS g1 ON g1."key1" = t1."id"
WHERE g1."value" IS NOT NULL;
