<?xml version="1.0" encoding="UTF-8"?>
<!-- Simple2ZOOM's settings. Start it with z3950.pl. See docs/administrator/library-systems.md. -->
<client>
  <database name="authorities">
    <zurl>http://127.0.0.1:8000/sru</zurl>
    <option name="sru">get</option>
    <option name="sru_version">1.2</option>
    <!-- The record syntax that a client asks for chooses the flavour. XML gives the record as it is stored. -->
    <schema oid="1.2.840.10003.5.10" sru="marc21"/>
    <schema oid="1.2.840.10003.5.1" sru="unimarc"/>
    <schema oid="1.2.840.10003.5.28" sru="rusmarc"/>
    <search>
      <querytype>cql</querytype>
      <!-- Bib-1 use attributes. -->
      <map use="1"><index>bath.personalName</index></map>
      <map use="2"><index>bath.corporateName</index></map>
      <map use="3"><index>bath.conferenceName</index></map>
      <map use="4"><index>dc.title</index></map>
      <map use="6"><index>bath.uniformTitle</index></map>
      <map use="9"><index>bath.lccn</index></map>
      <map use="12"><index>rec.id</index></map>
      <map use="21"><index>bath.subject</index></map>
      <map use="47"><index>bath.subject</index></map>
      <map use="58"><index>bath.geographicName</index></map>
      <map use="1002"><index>bath.name</index></map>
      <map use="1003"><index>bath.name</index></map>
      <map use="1004"><index>bath.personalName</index></map>
      <map use="1005"><index>bath.corporateName</index></map>
      <map use="1006"><index>bath.conferenceName</index></map>
      <map use="1007"><index>bath.standardIdentifier</index></map>
      <map use="1009"><index>bath.personalName</index></map>
      <map use="1016"><index>cql.serverChoice</index></map>
      <map use="1017"><index>cql.serverChoice</index></map>
      <map use="1035"><index>cql.serverChoice</index></map>
    </search>
  </database>
</client>
