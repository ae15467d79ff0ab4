-- name: allTracks :many
SELECT * FROM Track;
-- name: allEmployees :many
SELECT * FROM Employee;
-- name: invoiceById :one
SELECT * FROM Invoice WHERE InvoiceId = :id;
-- name: albumsWithArtist :many
SELECT a.Title, r.Name AS artist FROM Album a JOIN Artist r ON r.ArtistId = a.ArtistId;
-- name: artistsAndAlbums :many
SELECT r.ArtistId, a.AlbumId, a.Title FROM Artist r LEFT JOIN Album a ON a.ArtistId = r.ArtistId;
-- name: albumsAndArtists :many
SELECT a.Title, r.ArtistId FROM Album a RIGHT JOIN Artist r ON a.ArtistId = r.ArtistId;
-- name: joinedUsing :many
SELECT * FROM Artist LEFT JOIN Album USING (ArtistId);
-- name: joinedNaturally :many
SELECT * FROM Album NATURAL JOIN Artist;
-- name: managers :many
SELECT e.LastName, m.LastName AS manager, m.HireDate FROM Employee e LEFT JOIN Employee m ON m.EmployeeId = e.ReportsTo;
-- name: nestedOuterJoin :many
SELECT r.ArtistId, a.Title, t.Milliseconds FROM Artist r
LEFT JOIN (Album a JOIN Track t ON t.AlbumId = a.AlbumId) ON a.ArtistId = r.ArtistId;
-- name: crossed :many
SELECT g.GenreId, m.MediaTypeId FROM Genre g CROSS JOIN MediaType m;
-- name: countTracks :one
SELECT count(*), count(DISTINCT Composer) AS composers FROM Track;
-- name: totals :one
SELECT sum(Total) AS s, avg(Total) AS a, min(Total) AS low, max(InvoiceDate) AS latest FROM Invoice;
-- name: totalsOfNothing :one
SELECT count(*) AS n, sum(Total) AS s, max(InvoiceDate) AS latest FROM Invoice WHERE InvoiceId < 0;
-- name: integerTotals :one
SELECT sum(Milliseconds) AS s, avg(Milliseconds) AS a, sum(Bytes) AS b, min(Name) AS earliest FROM Track;
-- name: salesByCountry :many
SELECT BillingCountry, count(*) AS n, sum(Total) AS s FROM Invoice GROUP BY BillingCountry ORDER BY s DESC;
-- name: bigAlbums :many
SELECT AlbumId, max(Milliseconds) AS longest FROM Track GROUP BY AlbumId HAVING count(*) > :least;
-- name: albumCounts :many
SELECT r.ArtistId, count(a.AlbumId) AS n, max(a.Title) AS title FROM Artist r
LEFT JOIN Album a ON a.ArtistId = r.ArtistId GROUP BY r.ArtistId;
-- name: revenueByGenre :many
SELECT g.Name, sum(l.UnitPrice * l.Quantity) AS revenue FROM InvoiceLine l
JOIN Track t ON t.TrackId = l.TrackId JOIN Genre g ON g.GenreId = t.GenreId GROUP BY g.Name;
-- name: lengthClasses :many
SELECT CASE WHEN Milliseconds > 300000 THEN 'long' ELSE 'short' END AS class FROM Track;
-- name: caseWithoutElse :many
SELECT CASE MediaTypeId WHEN 1 THEN Milliseconds WHEN 2 THEN 0 END AS time FROM Track;
-- name: caseOfNumbers :many
SELECT CASE WHEN Total > 5 THEN Total ELSE 0 END AS amount FROM Invoice;
-- name: conditionalSum :many
SELECT GenreId, sum(CASE WHEN Composer IS NULL THEN 1 ELSE 0 END) AS n FROM Track GROUP BY GenreId;
-- name: coalesced :many
SELECT coalesce(Composer, 'unknown') AS composer, coalesce(Bytes, 0) AS bytes FROM Track;
-- name: coalescedNullables :many
SELECT coalesce(Company, Fax) AS either, coalesce(Company, Fax, Email) AS some_text FROM Customer;
-- name: coalescedSum :one
SELECT coalesce(sum(Total), 0) AS s FROM Invoice WHERE CustomerId < 0;
-- name: nulled :many
SELECT nullif(MediaTypeId, 1) AS medium FROM Track;
-- name: casts :many
SELECT CAST(TrackId AS char(10)) AS id, CAST(Milliseconds AS decimal(12,2)) AS time FROM Track;
-- name: arithmetic :many
SELECT Milliseconds / 1000 AS seconds, Milliseconds % 60 AS rest, UnitPrice * 2 AS twice,
  -TrackId AS negative, Bytes + 1 AS more, Milliseconds * 1.5 AS slower FROM Track;
-- name: rounded :many
SELECT round(Total) AS whole, round(Total * 1.2, 2) AS taxed, abs(CustomerId - 30) AS away FROM Invoice;
-- name: texts :many
SELECT upper(Name) AS big, lower(Composer) AS small, length(Name) AS size, substr(Name, 1, 3) AS head,
  trim(Name) AS trimmed, replace(Name, 'a', 'b') AS replaced FROM Track;
-- name: joinedTexts :many
SELECT concat(FirstName, ' ', LastName) AS whole, concat(Company, '!') AS company FROM Customer;
-- name: predicates :many
SELECT Milliseconds > 200000 AS is_long, Composer IS NULL AS anonymous, Composer LIKE 'A%' AS early,
  GenreId IN (1, 2) AS loud, NOT (UnitPrice BETWEEN 0 AND 1) AS dear FROM Track;
-- name: existence :many
SELECT EXISTS (SELECT 1 FROM Album a WHERE a.ArtistId = r.ArtistId) AS recorded FROM Artist r;
-- name: literals :one
SELECT 1 AS one, 2.5 AS half, 'x' AS letter, TRUE AS truth, 3000000000 AS large, CURRENT_DATE AS today,
  CURRENT_TIMESTAMP AS moment;
-- name: scalarSubqueries :many
SELECT (SELECT count(*) FROM Album a WHERE a.ArtistId = r.ArtistId) AS n,
  (SELECT Title FROM Album a WHERE a.ArtistId = r.ArtistId ORDER BY Title LIMIT 1) AS title FROM Artist r;
-- name: unsold :many
SELECT TrackId, Name FROM Track WHERE TrackId NOT IN (SELECT TrackId FROM InvoiceLine);
-- name: derived :many
SELECT c.Email, s.* FROM Customer c
JOIN (SELECT CustomerId, sum(Total) AS spent, max(InvoiceDate) AS latest FROM Invoice GROUP BY CustomerId) s
ON s.CustomerId = c.CustomerId;
-- name: derivedOuter :many
SELECT r.Name, s.n FROM Artist r
LEFT JOIN (SELECT ArtistId, count(*) AS n FROM Album GROUP BY ArtistId) s ON s.ArtistId = r.ArtistId;
-- name: withTables :many
WITH spent (who, amount) AS (SELECT CustomerId, sum(Total) FROM Invoice GROUP BY CustomerId),
  best AS (SELECT * FROM spent WHERE amount > 40)
SELECT c.LastName, amount FROM best JOIN Customer c ON c.CustomerId = who;
-- name: chainOfCommand :many
WITH RECURSIVE chain AS (
  SELECT EmployeeId, ReportsTo, 0 AS depth FROM Employee WHERE ReportsTo IS NULL
  UNION ALL
  SELECT e.EmployeeId, e.ReportsTo, depth + 1 FROM Employee e JOIN chain c ON e.ReportsTo = c.EmployeeId
) SELECT * FROM chain;
-- name: people :many
SELECT FirstName, Company FROM Customer UNION SELECT FirstName, 'Chinook' FROM Employee ORDER BY 1;
-- name: unionWithNull :many
SELECT InvoiceId AS id, InvoiceDate AS at FROM Invoice UNION ALL SELECT TrackId, NULL FROM Track;
-- name: unionOfNumbers :many
SELECT Quantity AS amount FROM InvoiceLine UNION SELECT Total FROM Invoice;
-- name: sharedCities :many
SELECT City FROM Customer INTERSECT SELECT City FROM Employee;
-- name: silentArtists :many
SELECT ArtistId FROM Artist EXCEPT SELECT ArtistId FROM Album;
-- name: ranked :many
SELECT row_number() OVER (ORDER BY Total) AS place, rank() OVER w AS standing, ntile(4) OVER w AS quarter,
  percent_rank() OVER w AS share FROM Invoice WINDOW w AS (PARTITION BY CustomerId ORDER BY Total);
-- name: running :many
SELECT sum(Total) OVER (ORDER BY InvoiceId) AS so_far, lag(InvoiceDate) OVER (ORDER BY InvoiceId) AS earlier,
  max(Total) OVER (ORDER BY InvoiceId ROWS BETWEEN 2 PRECEDING AND 1 PRECEDING) AS recent FROM Invoice;
-- name: composers :many
SELECT DISTINCT Composer FROM Track WHERE Composer IS NOT NULL;
-- name: search :many
SELECT Name FROM Track WHERE Name LIKE :pattern AND UnitPrice >= :price LIMIT :count OFFSET :skip;
-- name: inPeriod :many
SELECT InvoiceId, InvoiceDate FROM Invoice WHERE InvoiceDate BETWEEN :since AND :until;
-- name: byIds :many
SELECT Title FROM Album WHERE AlbumId IN (:ids);
-- name: optionalFilter :many
SELECT Name FROM Track WHERE GenreId = coalesce(:genre, GenreId) AND AlbumId = sqlc.arg(album);
-- name: unaliased :many
SELECT max(Total), CustomerId + 1, upper(BillingCity) FROM Invoice GROUP BY CustomerId, BillingCity;
-- name: streamed :stream
SELECT l.*, p.Name FROM PlaylistTrack l JOIN Playlist p ON p.PlaylistId = l.PlaylistId;
