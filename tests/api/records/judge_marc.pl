# Reads an ISO 2709 authority file with the libraries that Koha uses, and prints a line of JSON for each record.
# Usage: perl judge_marc.pl rusmarc|marc21 FILE
use strict;
use warnings;
use JSON::PP;
use MARC::File::USMARC;
use MARC::File::XML (BinaryEncoding => 'utf8');
use MARC::Schema;

my ($flavour, $path) = @ARGV;
my $schema = MARC::Schema->new;

# The schema is of the bibliographic format, so a field is judged as the bibliographic one that shares its definition.
my %SUBJECT = ('00' => 600, 10 => 610, 11 => 611, 30 => 630, 50 => 650, 51 => 651, 55 => 655);
my %SHARED = map { $_ => 1 } qw(024 034 035 040 080 856);

sub as_bibliographic {
    my $field = shift;
    my ($tag, @indicators) = ($field->tag, $field->is_control_field ? () : map { $field->indicator($_) } 1, 2);
    return [$tag, undef, undef, '_', $field->data] if $tag =~ /^00[135]$/;
    return if $field->is_control_field;
    my @subfields = $field->subfields;
    if ($tag =~ /^[1457](\d\d)$/ && $SUBJECT{$1}) {
        ($tag, @indicators) = ($SUBJECT{$1}, $indicators[$1 eq '30' ? 1 : 0], '4');
        @subfields = grep { $_->[0] !~ /[wi]/ } @subfields;    # those of references alone
    } elsif (!$SHARED{$tag}) {
        return;
    }
    @subfields = grep { $_->[0] ne 'f' } @subfields if $tag eq '040';    # the thesaurus, which only authorities name
    $indicators[0] = '0' if $tag eq '034';    # the type of scale, which authorities lack
    return [$tag, @indicators, map { @$_ } @subfields];
}

my $file = MARC::File::USMARC->in($path) or die "cannot read $path";
while (my $record = $file->next) {
    my @problems = $record->warnings;
    local $SIG{__WARN__} = sub { push @problems, @_ };
    if ($flavour eq 'marc21') {
        my @fields = (['LDR', undef, undef, '_', $record->leader], map { as_bibliographic($_) } $record->fields);
        push @problems, map { JSON::PP->new->canonical->encode($_) } $schema->check(\@fields);
    }
    my $xml = eval { $record->as_xml_record($flavour eq 'marc21' ? 'USMARC' : 'UNIMARCAUTH') } // '';
    push @problems, $@ if $@;
    utf8::decode($xml) unless utf8::is_utf8($xml);
    print JSON::PP->new->ascii->encode({problems => \@problems, xml => $xml}), "\n";
}
