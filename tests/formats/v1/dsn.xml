<?xml version="1.0" encoding="UTF-8"?>
<libgda-config>
  <section path="/apps/libgda/Datasources/Shop">
    <entry name="Provider" type="string" value="PostgreSQL"/>
    <entry name="DSN" type="string" value="DB_NAME=shop;HOST=db"/>
    <entry name="Auth" type="string" value="USERNAME=ann"/>
    <entry name="Description" type="string" value="The shop"/>
  </section>
</libgda-config>
